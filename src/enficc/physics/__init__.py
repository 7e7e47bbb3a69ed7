"""The sun, the air and the ground, which both models share."""
