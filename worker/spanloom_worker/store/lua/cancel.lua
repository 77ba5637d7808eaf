-- Stop a batch. Its unfinished runs stay where they are, and read as cancelled.
local batch = ARGV[1]
allow_when_full()
if call('EXISTS', of(batch)) == 0 then return end
call('HSET', of(batch), 'cancelled', 1)
for _, pack in ipairs(call('SMEMBERS', of(batch, 'packs'))) do dissolve(pack) end
reckon(batch)
