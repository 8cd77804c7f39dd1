"""All that knows EnergyPlus. A model is opened, surveyed, edited and run, and its reports are read."""
