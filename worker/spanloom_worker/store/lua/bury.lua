-- The process that held a pack has died.
local pack, worker, cause = unpack(ARGV)
allow_when_full()
local holder = call('HGET', pack_key(pack), 'worker')
if not holder or holder == worker then dissolve(pack, cause) end
