"""Data in and out: imports, exports, alerts, printed forms and webhooks."""
