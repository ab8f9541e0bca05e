"""The risk register: what each event does to each option."""
