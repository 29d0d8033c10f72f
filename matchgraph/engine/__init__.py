"""The fast route to the recurrence's last matching, when the sizes before it are not wanted."""
