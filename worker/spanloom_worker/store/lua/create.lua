-- Start an empty batch. Returns 0 if another has its id.
local batch, format, version, created, title, keep, fresh = unpack(ARGV)
refuse_when_full()
local existing = call('HGET', of(batch), 'created')
if existing then return existing == created and 1 or 0 end
call('SET', P .. 'format', format, 'NX')
call('HSET', of(batch), 'version', version, 'created', created, 'title', title, 'keep', keep, 'fresh', fresh,
  'submitter_seen', seconds_now())
call('ZADD', P .. 'batches', created, batch)
return 1
