-- A page of a batch's groups: for each its first run, size, totals and first result, and if it has solutions its
-- best run's key, run and result, the worst and the two middle ranks, and how many runs reached the best.
local batch, tolerance = ARGV[1], tonumber(ARGV[4])
local page = {}
for _, first in ipairs(call('LRANGE', of(batch, 'groups'), ARGV[2], ARGV[3])) do
  local run = call('HGET', of(batch, 'runs'), first)
  if not run then break end -- the batch is being deleted
  local group = string.match(run, '^%x+')
  local ranking = of(batch, 'ranking:' .. group)
  local row = { run, call('HGET', of(batch, 'sizes'), group), call('HGET', of(batch, 'totals'), group) }
  row[4] = call('HGET', of(batch, 'results'), first)
  local count = call('ZCARD', ranking)
  if count > 0 then
    local function at(place) return call('ZRANGE', ranking, place, place, 'WITHSCORES') end
    local best = at(0)
    local key, rank = string.sub(best[1], -KEY_LENGTH), tonumber(best[2])
    row[5] = {
      key, call('HGET', of(batch, 'runs'), key), call('HGET', of(batch, 'results'), key),
      at(-1)[2], at(math.floor((count - 1) / 2))[2], at(math.floor(count / 2))[2],
      call('ZCOUNT', ranking, '-inf', string.format('%.17g', rank + tolerance * math.abs(rank))),
    }
  end
  page[#page + 1] = row
end
return page
