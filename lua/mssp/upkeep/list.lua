local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local stored = require "mssp.cli.stored"

---@type mssp.Command
local list = { summary = "List the stored instances." }

function list.configure(parser)
    parser:argument("instance", "Only those with this name, or a hash that begins so."):args("?")
    flags.add_store_file(parser)
end

function list.run(args)
    local store <close> = stored.open(args)
    local instances = stored.plain(common.need(store:find(args.instance)))
    return { store = store:path(), instances = instances }, function()
        return stored.table(instances,
            { "instance", "name", "agents", "states", "results", "parameters" })
    end
end

return list
