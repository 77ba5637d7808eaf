-- Note how a long run is going. Returns 0 if the process no longer holds the pack.
local pack, owner, rank, objective, compiling = unpack(ARGV)
if call('HGET', pack_key(pack), 'owner') ~= owner then return 0 end
local news = rank .. ' ' .. objective .. ' ' .. compiling
if call('HGET', pack_key(pack), 'news') ~= news then
  allow_when_full()
  call('HSET', pack_key(pack), 'news', news)
end
return 1
