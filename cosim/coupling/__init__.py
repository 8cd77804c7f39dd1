"""Where the master meets EnergyPlus."""
