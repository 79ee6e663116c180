local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local stored = require "mssp.cli.stored"

---@type mssp.Command
local list = { summary = "List the stored instances." }

function list.configure(parser)
    parser:argument("instance", "Only those with this name, or a hash that begins so."):args("?")
    flags.add_store_file(parser)
end

local USUAL = { avoided = 0, arrivals = 1 }

local function any(instances, key)
    for _, entry in ipairs(instances) do
        if entry[key] and entry[key] ~= USUAL[key] then
            return true
        end
    end
end

--- The clock and the question get columns only if some instance has one.
local function columns_for(instances)
    local columns = { "instance", "name", "agents", "states", "results", "parameters" }
    for _, group in ipairs {
        any(instances, "reward") and { "reward", "tick" } or {},
        any(instances, "question_number") and { "question", "question_number" } or {},
        any(instances, "arrivals") and { "arrivals" } or {},
        any(instances, "avoided") and { "avoided" } or {},
    } do
        table.move(group, 1, #group, #columns + 1, columns)
    end
    return columns
end

function list.run(args)
    local store <close> = stored.open(args)
    local instances = stored.plain(common.need(store:find(args.instance)))
    return { store = store:path(), instances = instances }, function()
        return stored.table(instances, columns_for(instances))
    end
end

return list
