"""Event files: a fleet and a day of calls, which `simulate --event` plays."""
