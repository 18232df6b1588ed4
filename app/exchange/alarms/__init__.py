"""Alarms: a unit's orders, sent to its pager, phone or gateway through Apprise."""
