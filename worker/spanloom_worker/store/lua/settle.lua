-- Record a pack's results, given as (key, result, solution), and hand back its other runs but the one `kept`.
-- Finished work is taken even by a full server, which then cuts no more packs.
local pack, owner, kept, run_seconds = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4])
allow_when_full()
local meta = call('HMGET', pack_key(pack), 'batch', 'owner')
local batch = meta[1]
if meta[2] ~= owner then return end

local results = recorder(batch)
for at = 5, #ARGV, 3 do
  results:record(ARGV[at], call('HGET', of(batch, 'runs'), ARGV[at]), ARGV[at + 1], ARGV[at + 2])
end
results:close()
call('HSET', of(batch), 'run_seconds', math.max(run_seconds, 1e-6))
if kept == '' then dissolve(pack) else let_go(pack, kept) end
