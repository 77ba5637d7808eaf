-- Record a pack's results, given as (key, result, solution), and hand back its other runs but the one `kept`.
-- Finished work is taken even by a full server, which then cuts no more packs.
local pack, owner, kept, run_seconds = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4])
allow_when_full()
local meta = call('HMGET', pack_key(pack), 'batch', 'owner')
local batch = meta[1]
if meta[2] ~= owner then return end

local keys, recorded = {}, {}
for at = 5, #ARGV, 3 do keys[#keys + 1], recorded[ARGV[at]] = ARGV[at], true end
local results, runs = recorder(batch), for_all('HMGET', of(batch, 'runs'), keys)
for number, key in ipairs(keys) do results:record(key, runs[number], ARGV[3 + 3 * number], ARGV[4 + 3 * number]) end
results:close()
call('HSET', of(batch), 'run_seconds', math.max(run_seconds, 1e-6))
let_go(pack, kept, nil, recorded)
if kept == '' then dissolve(pack) end
