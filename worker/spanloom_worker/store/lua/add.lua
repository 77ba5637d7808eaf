-- Append lines to a batch: its id, the lines that it must have so far, the number of blobs, the blobs as
-- (digest, data), then the lines as (run key followed by the line's name, run). Returns 0 if the batch is closed.
local batch, offset, blob_count = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
refuse_when_full()
if call('EXISTS', of(batch)) == 0 or call('HEXISTS', of(batch), 'deleting') == 1 then return 0 end
if call('LLEN', of(batch, 'lines')) ~= offset then return 1 end -- a repeat of a call whose reply was lost

local blobs = {}
for at = 4, 2 + 2 * blob_count, 2 do blobs[ARGV[at]] = ARGV[at + 1] end
local lines, keys, runs = {}, {}, {}
for at = 4 + 2 * blob_count, #ARGV, 2 do
  lines[#lines + 1], keys[#keys + 1], runs[#runs + 1] = ARGV[at], string.sub(ARGV[at], 1, KEY_LENGTH), ARGV[at + 1]
end
local results, holders, groups, todo = recorder(batch), for_all('HMGET', P .. 'holders', keys), {}, {}
for number, key in ipairs(keys) do
  local run = runs[number]
  if call('HSETNX', of(batch, 'runs'), key, run) == 1 then
    results:count('runs')
    local group, layers = string.match(run, '^(%x+) %x+ ([%x,]*)')
    for digest in string.gmatch(layers, '%x+') do
      if call('HINCRBY', P .. 'uses', digest, 1) == 1 then call('HSET', P .. 'blobs', digest, blobs[digest]) end
    end
    if call('HINCRBY', of(batch, 'sizes'), group, 1) == 1 then groups[#groups + 1] = key end
    if not results:reuse(key, run, holders[number]) then todo[#todo + 1] = key end
  end
end
for_all('RPUSH', of(batch, 'lines'), lines)
for_all('RPUSH', of(batch, 'groups'), groups)
for_all('RPUSH', of(batch, 'todo'), todo)
results:close()
return 1
