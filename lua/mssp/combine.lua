--- One model for a fleet whose agents have different models.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local instance = require "mssp.instance"

local combine = {}

--- The agents of one model. With none of the last three, they are those that its labels define.
---@class mssp.Kind
---@field model mssp.Model
---@field count? integer
---@field from? mssp.States
---@field to? mssp.States

local NAMES = { from = "`from`", to = "`to`", agents = "`from` and `to`" }

local function close_all(list)
    for _, item in ipairs(list) do
        item:close()
    end
end

---@param kinds (mssp.Model|mssp.Kind)[]
---@param names? {from: string, to: string, agents: string} What messages call a kind's keys.
---@return mssp.Model?
---@return string? message
function combine.models(kinds, names)
    local parts <close> = setmetatable({}, { __close = close_all })
    for i, kind in ipairs(arguments.list(kinds, "the models")) do
        kind = type(kind) == "table" and arguments.check(kind, { "model", "count", "from", "to" })
            or { model = kind }
        local part, message = instance.new(kind.model,
            { agents = kind.count, from = kind.from, to = kind.to }, names or NAMES)
        if not part then
            return nil, ("model %d: %s"):format(i, message)
        end
        parts[i] = part
    end
    return core.combine(table.unpack(parts))
end

return combine
