local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local stored = require "mssp.cli.stored"

---@type mssp.Command
local remove = { summary = "Remove instances with their results, or just results." }

function remove.configure(parser)
    parser:argument("instance", "Names, or the starts of hashes."):args("*")
    parser:flag("--all", "Allow a name or hash to fit several instances.")
    parser:option("--run", "A result, by the start of its key."):argname("KEY"):count("*")
    parser:option("--tag", "Every result with this tag."):argname("TAG"):count("*")
    flags.add_store_file(parser)
end

local function find_runs(store, condition, word)
    local rows = common.need(store:query("SELECT run FROM results WHERE " .. condition, word))
    return #rows > 0 and word ~= "" and rows or error(("no result fits '%s'"):format(word), 0)
end

--- Runs come first, since an instance takes its own along.
local function keys_of(store, args)
    local keys, seen = {}, {}
    local function add(rows, column, word, may_be_several)
        if #rows > 1 and not may_be_several then
            error(("'%s' fits %d %ss, so nothing was removed; be more precise, or give --all")
                :format(word, #rows, column), 0)
        end
        for _, row in ipairs(rows) do
            keys[#keys + 1], seen[row[column]] = not seen[row[column]] and row[column] or nil, true
        end
    end
    for _, key in ipairs(args.run) do
        add(find_runs(store, "instr(run, lower(?)) = 1", key), "run", key, args.all)
    end
    for _, tag in ipairs(args.tag) do
        add(find_runs(store, "run IN (SELECT run FROM tags WHERE tag = ?)", tag), "run", tag, true)
    end
    for _, reference in ipairs(args.instance) do
        add(stored.find(store, reference), "instance", reference, args.all)
    end
    return keys
end

function remove.run(args)
    if #args.instance + #args.run + #args.tag == 0 then
        common.usage_error("name an instance, a --run or a --tag")
    end
    local store <close> = stored.open(args)
    local removed = stored.counts(store)
    common.need(store:remove(keys_of(store, args)))
    for key, left in pairs(stored.counts(store)) do
        removed[key] = key == "store" and left or removed[key] - left
    end
    return removed, function()
        return ("Removed %s from %s."):format(stored.describe(removed), removed.store)
    end
end

return remove
