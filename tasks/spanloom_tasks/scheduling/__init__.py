"""When, and on which machine, to do each job."""
