"""What is checked in a study once its keys are known."""
