-- A worker leaves on purpose: its runs go back at no cost in attempts.
allow_when_full()
drop_worker(ARGV[1])
