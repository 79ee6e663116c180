local common = require "mssp.cli.common"
local copy = require("mssp.arguments").copy
local flags = require "mssp.cli.flags"
local mssp = require "mssp"
local stored = require "mssp.cli.stored"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

---@type mssp.Command
local import = { summary = "Put models into the store as instances, without solving them." }

function import.configure(parser)
    parser:usage("Usage: mssp import MODEL... [--name NAME] [--agents K] [--from STATE] "
        .. "[--to STATES] [OPTIONS]")
    parser:epilog("Other commands then take the name in place of a file, and so do the functions "
        .. "of `mssp sql`.")
    subject.add_instance(parser, "+")
    subject.add_exact(parser)
    parser:option("--name", "What the store calls the instance (default: the file's path).")
        :argname("NAME")
    flags.add_store_file(parser)
end

local function check_name(args)
    if args.name == "" then
        common.usage_error("--name must not be empty")
    elseif args.name and #args.model > 1 then
        common.usage_error("--name is for one model; without it, each is called by its path")
    end
end

local function import_one(args, path)
    local own, description = copy(args), {}
    own.model = path
    local instance <close>, size = subject.instance(own, description)
    local store <close> = stored.open(args, true)
    description.name = args.name or description.name
    local is_new = #common.need(store:find(instance:hash())) == 0
    common.need(store:put(instance, description))
    local answer = summary.add_instance(
        { name = description.name, new = is_new, agents_needed = size.agents_needed }, instance)
    local namesakes = answer.name and #common.need(store:find(answer.name)) or 0
    answer.notes[#answer.notes + 1] = namesakes > 1 and ("%d instances are called %s, so give a "
        .. "command the start of this one's hash."):format(namesakes, answer.name) or nil
    return answer
end

local function report(answer)
    local notes, new = {}, 0
    for _, entry in ipairs(answer.instances) do
        new = new + (entry.new and 1 or 0)
        for _, note in ipairs(entry.notes) do
            notes[#notes + 1] = (#answer.instances > 1 and entry.name and entry.name .. ": " or "")
                .. note
        end
    end
    local known = #answer.instances - new
    return summary.finish({
        stored.table(answer.instances, { "instance", "name", "agents", "states" }),
        ("\nImported %s into %s%s."):format(text.count(#answer.instances, "instance"), answer.store,
            known > 0 and (", which had %d already"):format(known) or ""),
    }, notes)
end

--- A file that cannot be read does not keep the others out.
function import.run(args)
    check_name(args)
    subject.check_flags(args)
    local answer = { store = args.store or mssp.default_store, instances = {}, failed = {} }
    for _, path in ipairs(args.model) do
        local is_done, entry = pcall(import_one, args, path)
        if is_done then
            table.insert(answer.instances, entry)
        elseif #args.model == 1 then
            error(entry, 0)
        else
            local message = tostring(type(entry) == "table" and entry.usage or entry)
            table.insert(answer.failed, { model = path, message = message })
            common.warn(message:find(path, 1, true) == 1 and message or path .. ": " .. message)
        end
    end
    return answer, answer.instances[1] and function()
        return report(answer)
    end, answer.failed[1]
        and ("%d of %d models were not imported"):format(#answer.failed, #args.model)
end

return import
