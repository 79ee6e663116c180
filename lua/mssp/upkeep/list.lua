local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local stored = require "mssp.cli.stored"

---@type mssp.Command
local list = { summary = "List the stored instances." }

function list.configure(parser)
    parser:argument("instance", "Only those with this name, or a hash that begins so."):args("?")
    flags.add_store_file(parser)
end

--- The clock gets columns only if some instance has one.
local function columns_for(instances)
    local columns = { "instance", "name", "agents", "states", "results", "parameters" }
    for _, entry in ipairs(instances) do
        if entry.reward then
            return table.move({ "reward", "tick" }, 1, 2, #columns + 1, columns)
        end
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
