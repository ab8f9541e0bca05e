"""The value of one path at which an option just pays."""
