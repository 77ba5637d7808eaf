-- Keep a costly bound for as long as its instance is stored.
local digest, name, bound = unpack(ARGV)
allow_when_full()
if call('HEXISTS', P .. 'uses', digest) == 1 then call('HSET', P .. 'bounds:' .. digest, name, bound) end
