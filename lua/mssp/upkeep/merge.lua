local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local mssp = require "mssp"
local stored = require "mssp.cli.stored"

---@type mssp.Command
local merge = { summary = "Add what other stores hold. Repeating it changes nothing." }

function merge.configure(parser)
    parser:argument("from", "The stores to read, such as a sweep's shards."):args("+")
    flags.add_store_file(parser)
end

function merge.run(args)
    local store <close> = stored.open(args, true)
    local added = stored.counts(store)
    for _, path in ipairs(args.from) do
        local other <close> = common.need(common.checked(mssp.open_store, path, { create = false }))
        common.need(store:merge(other))
    end
    for key, now in pairs(stored.counts(store)) do
        added[key] = key == "store" and now or now - added[key]
    end
    return added, function()
        return ("Added %s to %s."):format(stored.describe(added), added.store)
    end
end

return merge
