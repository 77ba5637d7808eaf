-- A batch's counts, in time that does not grow with the batch. Returns its fields, the server's time, its lines and
-- groups, its running runs, their news, and the best result of its group if it has just one.
local batch = ARGV[1]
local running, news = 0, {}
for _, pack in ipairs(call('SMEMBERS', of(batch, 'packs'))) do
  local meta = call('HMGET', P .. 'pack:' .. pack, 'owner', 'keys', 'news')
  if meta[1] then running = running + #meta[2] / KEY_LENGTH end
  if meta[3] then news[#news + 1] = meta[3] end
end
local groups, best = call('LLEN', of(batch, 'groups')), false
if groups == 1 then
  local place = call('ZRANGE', of(batch, 'ranking:' .. call('HKEYS', of(batch, 'sizes'))[1]), 0, 0)[1]
  best = place and call('HGET', of(batch, 'results'), string.sub(place, -KEY_LENGTH)) or false
end
return { call('HGETALL', of(batch)), tostring(seconds_now()), call('LLEN', of(batch, 'lines')), groups, running, news, best }
