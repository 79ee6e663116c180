--- What the subcommands of `store` share.
local common = require "mssp.cli.common"
local mssp = require "mssp"
local text = require "mssp.text"

local stored = {}

local SHORT_HASH = 12

--- The store that the flags name, which must exist unless `create` is set.
---@param args table
---@param create? boolean
---@return mssp.Store
function stored.open(args, create)
    return (common.need(common.checked(mssp.open_store, args.store or mssp.default_store,
        { create = create or false })))
end

--- The instances that `reference` fits, of which there must be one at least.
---@param store mssp.Store
---@param reference string
---@return table[]
function stored.find(store, reference)
    local found = common.need(store:find(reference))
    if #found == 0 or reference == "" then
        error(("%s: no instance is called '%s', or has a hash that begins so (give six digits or "
            .. "more)"):format(store:path(), reference), 0)
    end
    return stored.plain(found)
end

--- Rows without their list of columns, as JSON needs them.
---@param rows mssp.Rows
---@return table[]
function stored.plain(rows)
    return table.move(rows, 1, #rows, 1, {})
end

---@param store mssp.Store
---@return table counts The `store`, and how many models, instances, results, jobs and builds.
function stored.counts(store)
    return common.need(store:query([[
        SELECT ? AS store, (SELECT count(*) FROM models) AS models,
            (SELECT count(*) FROM instances) AS instances, (SELECT count(*) FROM runs) AS results,
            (SELECT count(*) FROM attempts) AS jobs, (SELECT count(*) FROM builds) AS builds]],
        store:path()))[1]
end

---@param counts table
---@return string
function stored.describe(counts)
    local jobs = counts.jobs > 0 and (" (%s of sweeps)"):format(text.count(counts.jobs, "job"))
    local builds = counts.builds > 0 and ", with " .. text.count(counts.builds, "cached build")
    return ("%s, %s and %s%s%s"):format(text.count(counts.models, "model"),
        text.count(counts.instances, "instance"), text.count(counts.results, "result"), jobs or "",
        builds or "")
end

--- A table of some columns, of which the first is a hash and is shortened.
---@param rows table[]
---@param columns string[]
---@return string
function stored.table(rows, columns)
    local shown = {}
    for n, row in ipairs(rows) do
        shown[n] = setmetatable({ [columns[1]] = row[columns[1]]:sub(1, SHORT_HASH) },
            { __index = row })
    end
    return text.rows(shown, columns)
end

return stored
