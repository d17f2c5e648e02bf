"""The rules of a working day, from the tables of jobs and crews and from the options."""
