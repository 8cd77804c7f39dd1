"""Put a component that calls us in the place of equipment on a loop, so that the loop cannot tell them apart."""
