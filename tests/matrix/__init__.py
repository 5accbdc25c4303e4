"""Every way for an access to leave its object, as one generated program with faulty runs and their twins."""
