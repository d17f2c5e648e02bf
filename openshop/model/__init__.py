"""The data: instances, solutions, errors and limits. No solver is in here."""
