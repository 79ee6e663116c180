--- Results are shared by content, so this refuses to take along what goes by another name.
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local stored = require "mssp.cli.stored"

---@type mssp.Command
local remove = { summary = "Remove instances with their results, or just results, or a sweep." }

function remove.configure(parser)
    parser:argument("instance", "Names, or the starts of hashes."):args("*")
    parser:flag("--all", "Go ahead even if that takes several instances, names or sweeps along.")
    parser:option("--run", "A result, by the start of its key."):argname("KEY"):count("*")
    parser:option("--tag", "Every result with this tag."):argname("TAG"):count("*")
    parser:option("--sweep", "A sweep's jobs, and the results that no other sweep has.")
        :argname("NAME"):count("*")
    parser:flag("--builds", "The cached builds of PRISM and Storm, which are made again on demand.")
    flags.add_store_file(parser)
end

local function refuse(word, reason)
    error(("'%s' %s, so nothing was removed; be more precise, or give --all"):format(word, reason),
        0)
end

local function select_rows(store, sql, word)
    return common.need(store:query(sql, { it = word }))
end

local function need_rows(store, sql, word, what)
    local rows = select_rows(store, sql, word)
    return rows[1] and rows or error(("no %s fits '%s'"):format(what, word), 0)
end

local choose = {}

function choose.run(store, word, is_forced)
    local rows = need_rows(store,
        "SELECT key FROM runs WHERE length(:it) >= 6 AND instr(key, lower(:it)) = 1", word, "run")
    return (#rows == 1 or is_forced) and rows or refuse(word, ("fits %d runs"):format(#rows))
end

function choose.tag(store, word, is_forced)
    local other = select_rows(store, [[SELECT experiment FROM attempts JOIN tags USING (run)
        WHERE tag = :it AND experiment <> :it LIMIT 1]], word)[1]
    if other and not is_forced then
        refuse(word, ("is on results of the sweep '%s'"):format(other.experiment))
    end
    return need_rows(store, "SELECT run AS key FROM tags WHERE tag = :it", word, "result")
end

function choose.sweep(store, word)
    need_rows(store, "SELECT 1 FROM attempts WHERE experiment = :it LIMIT 1", word, "sweep")
    return select_rows(store, [[
        SELECT run AS key FROM attempts WHERE experiment = :it AND run IS NOT NULL
        EXCEPT SELECT run FROM attempts WHERE experiment <> :it]], word)
end

function choose.instance(store, word, is_forced)
    local rows = stored.find(store, word)
    local other = select_rows(store, [[SELECT b.name FROM sources AS a JOIN sources AS b
        USING (instance) WHERE a.name = :it AND b.name <> :it LIMIT 1]], word)[1]
    if #rows > 1 and not is_forced then
        refuse(word, ("fits %d instances"):format(#rows))
    elseif other and not is_forced then
        refuse(word, ("is the same instance as '%s'"):format(other.name))
    end
    for _, row in ipairs(rows) do
        row.key = row.instance
    end
    return rows
end

--- Runs come first, since an instance takes its own along.
local function keys_of(store, args)
    local keys, seen = {}, {}
    local builds = args.builds and common.need(store:query("SELECT key FROM builds"))
    for i, row in ipairs(builds or {}) do
        keys[i] = row.key
    end
    for _, kind in ipairs { "run", "tag", "sweep", "instance" } do
        for _, word in ipairs(args[kind]) do
            for _, row in ipairs(choose[kind](store, word, args.all)) do
                keys[#keys + 1], seen[row.key] = not seen[row.key] and row.key or nil, true
            end
        end
    end
    return keys
end

-- A result that stays for another sweep's sake loses its rows for this sweep's points. If it was
-- solved for one of those, a remaining point takes that place.
local FORGET_SWEEP = [[
BEGIN IMMEDIATE;
CREATE TEMP TABLE forgotten AS
    SELECT run, sources.key AS source FROM sources JOIN (
        SELECT run, parameters FROM attempts WHERE experiment = :it
        EXCEPT SELECT run, parameters FROM attempts WHERE experiment <> :it) USING (parameters);
DELETE FROM reuses WHERE (run, source) IN forgotten;
UPDATE runs SET source = (SELECT min(source) FROM reuses WHERE run = key)
    WHERE (key, source) IN forgotten AND key IN (SELECT run FROM reuses);
DELETE FROM reuses WHERE (run, source) IN (SELECT key, source FROM runs);
DROP TABLE forgotten;
DELETE FROM attempts WHERE experiment = :it;
DELETE FROM tags WHERE tag = :it;
COMMIT]]

function remove.run(args)
    if #args.instance + #args.run + #args.tag + #args.sweep == 0 and not args.builds then
        common.usage_error("name an instance, a --run, a --tag or a --sweep, or give --builds")
    end
    local store <close> = stored.open(args)
    local removed = stored.counts(store)
    common.need(store:remove(keys_of(store, args)))
    for _, name in ipairs(args.sweep) do
        common.need(store:execute(FORGET_SWEEP, { it = name }))
    end
    for key, left in pairs(stored.counts(store)) do
        removed[key] = key == "store" and left or removed[key] - left
    end
    return removed, function()
        return ("Removed %s from %s."):format(stored.describe(removed), removed.store)
    end
end

return remove
