"""The timeline and the speed control."""
