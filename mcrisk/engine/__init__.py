"""The one way to run the model: `evaluate(study, draws)`."""
