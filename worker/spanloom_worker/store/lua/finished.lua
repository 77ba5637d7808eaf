-- Those of a range of a batch's lines that have a result.
local batch, found = ARGV[1], {}
for _, line in ipairs(call('LRANGE', of(batch, 'lines'), ARGV[2], ARGV[3])) do
  if call('HEXISTS', of(batch, 'results'), string.sub(line, 1, KEY_LENGTH)) == 1 then found[#found + 1] = line end
end
return found
