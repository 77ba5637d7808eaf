-- Recording a result, once, together with the totals that it changes.
local ANSWERS = { optimal = true, feasible = true, solved = true, infeasible = true }

-- A result starts with its status, rank, bound (both signed so that less is better), seconds and solution's digest.
-- Before the digest stands '+' if the solution is stored, and '-' if it was dropped or there is none.
local function header(result)
  return string.match(result, '^(%S+) (%S+) (%S+) (%S+) ([+-])(%x*)')
end

local function without_solution(result)
  return (string.gsub(result, '^(%S+ %S+ %S+ %S+ )%+', '%1-', 1))
end

-- A run starts with its group, its seed in 16 hex digits, and the digests of its instance's layers.
local function group_and_place(run, key)
  local group, seed = string.match(run, '^(%x+) (%x+)')
  return group, seed .. key
end

local function would_lead(ranking, rank, place)
  local best = call('ZRANGE', ranking, 0, 0, 'WITHSCORES')
  return not best[1] or rank < tonumber(best[2]) or (rank == tonumber(best[2]) and place < best[1]), best[1]
end

local function drop_solution(batch, key)
  local result = call('HGET', of(batch, 'results'), key)
  local _, _, _, _, stored, digest = header(result)
  if stored == '+' then
    call('HSET', of(batch, 'results'), key, without_solution(result))
    release_blob(digest)
  end
end

-- Totals are answers, seconds, ranked values, their mean, their summed squared deviations, and the best bound.
local function add_to_totals(batch, group, rank, bound, seconds)
  local packed = call('HGET', of(batch, 'totals'), group)
  local totals = packed and cmsgpack.unpack(packed) or { 0, 0, 0, 0, 0 }
  totals[1], totals[2] = totals[1] + 1, totals[2] + seconds
  if rank then
    totals[3] = totals[3] + 1
    local deviation = rank - totals[4]
    totals[4] = totals[4] + deviation / totals[3]
    totals[5] = totals[5] + deviation * (rank - totals[4])
  end
  if bound then totals[6] = math.max(totals[6] or bound, bound) end
  call('HSET', of(batch, 'totals'), group, cmsgpack.pack(totals))
end

local Recorder = {}
Recorder.__index = Recorder

local function recorder(batch)
  local meta = call('HMGET', of(batch), 'keep', 'fresh')
  return setmetatable({ batch = batch, best_only = meta[1] == 'best', fresh = meta[2] == '1', counts = {} }, Recorder)
end

function Recorder:count(name)
  self.counts[name] = (self.counts[name] or 0) + 1
end

function Recorder:record(key, run, result, solution)
  local batch = self.batch
  if call('HSETNX', of(batch, 'results'), key, result) == 0 then return end
  local status, rank, bound, seconds, stored, digest = header(result)
  self:count('finished')
  self:count('status:' .. status)
  if call('HSETNX', P .. 'holders', key, batch) == 0 then
    local others = string.gsub(call('HGET', P .. 'holders', key), batch .. ' ?', '')
    call('HSET', P .. 'holders', key, batch .. ' ' .. others)
  end
  if not ANSWERS[status] then
    call('SADD', of(batch, 'unanswered'), key)
    return
  end
  local group, place = group_and_place(run, key)
  add_to_totals(batch, group, tonumber(rank), tonumber(bound), tonumber(seconds))
  if digest == '' then return end
  local ranking = of(batch, 'ranking:' .. group)
  local overtaken
  if self.best_only and stored == '+' then
    local leads, leader = would_lead(ranking, tonumber(rank) or 0, place)
    if not leads then
      stored = '-'
      call('HSET', of(batch, 'results'), key, without_solution(result))
    elseif leader then
      overtaken = string.sub(leader, -KEY_LENGTH)
    end
  end
  call('ZADD', ranking, tonumber(rank) and rank or 0, place)
  if stored == '+' and call('HINCRBY', P .. 'uses', digest, 1) == 1 then call('HSET', P .. 'blobs', digest, solution) end
  if overtaken then drop_solution(batch, overtaken) end
end

-- Take the run's answer from another batch, unless this one needs a solution that was dropped there.
function Recorder:reuse(key, run, holders)
  if self.fresh or not holders then return false end
  for holder in string.gmatch(holders, '%S+') do
    local result = call('HGET', of(holder, 'results'), key) or ''
    local status, rank, _, _, stored, digest = header(result)
    if ANSWERS[status] then
      local group, place = group_and_place(run, key)
      local ranking = of(self.batch, 'ranking:' .. group)
      if stored == '+' or digest == '' or (self.best_only and not would_lead(ranking, tonumber(rank) or 0, place)) then
        self:record(key, run, result)
        self:count('reused')
        return true
      end
    end
  end
  return false
end

function Recorder:close()
  for name, count in pairs(self.counts) do call('HINCRBY', of(self.batch), name, count) end
  reckon(self.batch)
end
