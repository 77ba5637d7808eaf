-- Note that the batch's submitter lives ('submitter_seen'), or has finished ('sealed').
allow_when_full()
if call('EXISTS', of(ARGV[1])) == 1 then call('HSET', of(ARGV[1]), ARGV[2], seconds_now()) end
