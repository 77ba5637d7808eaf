-- Reopen a batch and some of its runs without an answer. Returns how many of those are left.
local batch = ARGV[1]
refuse_when_full()
if call('EXISTS', of(batch)) == 0 or call('HEXISTS', of(batch), 'deleting') == 1 then return 0 end
call('HDEL', of(batch), 'cancelled')
for _, key in ipairs(call('SPOP', of(batch, 'unanswered'), ARGV[2])) do
  call('HINCRBY', of(batch), 'status:' .. header(call('HGET', of(batch, 'results'), key)), -1)
  call('HINCRBY', of(batch), 'finished', -1)
  call('HDEL', of(batch, 'results'), key)
  call('HDEL', of(batch, 'deaths'), key)
  call('RPUSH', of(batch, 'todo'), key)
end
reckon(batch)
return call('SCARD', of(batch, 'unanswered'))
