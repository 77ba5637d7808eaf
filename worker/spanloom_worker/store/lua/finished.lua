-- Those of a range of a batch's lines that have a result. With 'leading', only up to the first that has none.
local batch, found = ARGV[1], {}
for _, line in ipairs(call('LRANGE', of(batch, 'lines'), ARGV[2], ARGV[3])) do
  if call('HEXISTS', of(batch, 'results'), string.sub(line, 1, KEY_LENGTH)) == 1 then
    found[#found + 1] = line
  elseif ARGV[4] == 'leading' then
    break
  end
end
return found
