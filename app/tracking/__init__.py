"""Where units are: fixes from tablets and trackers, and the trail that they leave."""
