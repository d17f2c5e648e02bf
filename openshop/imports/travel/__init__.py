"""Travel times, and how their locations meet the tables' places."""
