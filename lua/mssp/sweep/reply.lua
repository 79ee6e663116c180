--- What a worker tells its parent of a job, spelled as a Lua expression so that it arrives unchanged.
local json = require "mssp.json"

local reply = {}

---@class mssp.Reply
---@field outcome "solved"|"cached"|"limited"|"failed"
---@field answer? table
---@field message? string
---@field is_bad_usage? boolean

---@param value mssp.Reply|any Tables, numbers, strings, Booleans and `json.null`.
---@return string
function reply.encode(value)
    if type(value) ~= "table" then
        return value == json.null and "null" or ("%q"):format(value)
    end
    local fields = {}
    for key, field in pairs(value) do
        fields[#fields + 1] = ("[%q]=%s"):format(key, reply.encode(field))
    end
    return "{" .. table.concat(fields, ",") .. "}"
end

---@param spelled string
---@return mssp.Reply
function reply.decode(spelled)
    return assert(load("return " .. spelled, "=a worker's reply", "t", { null = json.null }))()
end

return reply
