-- Remove some lines of a cancelled batch, and with the last of them the batch. Returns 1 while there is more to do.
local batch = ARGV[1]
allow_when_full()
if call('EXISTS', of(batch)) == 0 then return 0 end
call('HSET', of(batch), 'deleting', 1)
for _, line in ipairs(call('LPOP', of(batch, 'lines'), ARGV[2]) or {}) do
  local key = string.sub(line, 1, KEY_LENGTH)
  local run = call('HGET', of(batch, 'runs'), key)
  if run then
    local group, layers = string.match(run, '^(%x+) %x+ ([%x,]*)')
    for digest in string.gmatch(layers, '%x+') do release_blob(digest) end
    local _, _, _, _, stored, digest = header(call('HGET', of(batch, 'results'), key) or '')
    if stored == '+' then release_blob(digest) end
    local others = string.gsub(call('HGET', P .. 'holders', key) or '', batch .. ' ?', '')
    if string.find(others, '%S') then call('HSET', P .. 'holders', key, others) else call('HDEL', P .. 'holders', key) end
    call('HDEL', of(batch, 'runs'), key)
    call('HDEL', of(batch, 'results'), key)
    call('UNLINK', of(batch, 'ranking:' .. group))
  end
end
if call('EXISTS', of(batch, 'lines')) == 1 then return 1 end
for _, part in ipairs({ 'todo', 'suspects', 'deaths', 'unanswered', 'groups', 'sizes', 'totals' }) do
  call('UNLINK', of(batch, part))
end
call('DEL', of(batch))
call('ZREM', P .. 'batches', batch)
return 0
