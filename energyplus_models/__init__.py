"""All that knows EnergyPlus: the engine, editing of models, couplings and weather. Used through `cosim`."""
