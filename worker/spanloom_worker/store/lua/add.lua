-- Append lines to a batch: its id, the lines that it must have so far, the number of blobs, the blobs as
-- (digest, data), then the lines as (run key followed by the line's name, run). Returns 0 if the batch is closed.
local batch, offset, blob_count = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
refuse_when_full()
if call('EXISTS', of(batch)) == 0 or call('HEXISTS', of(batch), 'deleting') == 1 then return 0 end
if call('LLEN', of(batch, 'lines')) ~= offset then return 1 end -- a repeat of a call whose reply was lost

local blobs = {}
for at = 4, 2 + 2 * blob_count, 2 do blobs[ARGV[at]] = ARGV[at + 1] end
local results = recorder(batch)
for at = 4 + 2 * blob_count, #ARGV, 2 do
  local key, run = string.sub(ARGV[at], 1, KEY_LENGTH), ARGV[at + 1]
  call('RPUSH', of(batch, 'lines'), ARGV[at])
  if call('HSETNX', of(batch, 'runs'), key, run) == 1 then
    results:count('runs')
    local group, layers = string.match(run, '^(%x+) %x+ ([%x,]*)')
    for digest in string.gmatch(layers, '%x+') do
      if call('HINCRBY', P .. 'uses', digest, 1) == 1 then call('HSET', P .. 'blobs', digest, blobs[digest]) end
    end
    if call('HINCRBY', of(batch, 'sizes'), group, 1) == 1 then call('RPUSH', of(batch, 'groups'), key) end
    if not results:reuse(key, run) then call('RPUSH', of(batch, 'todo'), key) end
  end
end
results:close()
return 1
