"""How strongly, and in which directions, radios should transmit."""
