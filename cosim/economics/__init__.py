"""What a simulated plant costs and saves, against its baselines."""
