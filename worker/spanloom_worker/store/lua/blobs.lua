-- The blobs with the given digests, in order, until they pass a budget of bytes.
local budget, found = tonumber(ARGV[1]), {}
for at = 2, #ARGV do
  local data = call('HGET', P .. 'blobs', ARGV[at])
  found[at - 1] = data
  budget = budget - (data and #data or 0)
  if budget <= 0 then break end
end
return found
