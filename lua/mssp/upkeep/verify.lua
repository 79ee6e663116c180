local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local stored = require "mssp.cli.stored"

---@type mssp.Command
local verify = { summary = "Check the file, and everything in it against its hash." }

function verify.configure(parser)
    flags.add_store_file(parser)
end

function verify.run(args)
    local store <close> = stored.open(args)
    common.need(store:verify())
    local counts = stored.counts(store)
    return counts, function()
        return ("%s is whole: %s."):format(counts.store, stored.describe(counts))
    end
end

return verify
