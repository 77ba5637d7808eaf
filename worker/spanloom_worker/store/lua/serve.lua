-- Have a private lane work on a batch.
local lane, batch = unpack(ARGV)
if call('HEXISTS', P .. 'open', batch) == 1 and not call('ZSCORE', P .. 'turns:' .. lane, batch) then
  allow_when_full()
  call('ZADD', P .. 'turns:' .. lane, 0, batch)
end
