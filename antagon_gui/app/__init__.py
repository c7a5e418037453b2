"""The process round the window: the display check, the launch, signals and the exit."""
