--- Stores: the methods that are written in Lua, and the annotations of those in C.
local arguments = require "mssp.arguments"
local core = require "mssp.core"

--- A `reference` is an instance's name, or six or more leading digits of its hash or its model's.
---@class mssp.Store
---@field path fun(self): string
---@field instance fun(self, reference: string): mssp.Instance?, string?
---@field model fun(self, reference: string): mssp.Model?, string?
---@field remove fun(self, keys: string[]): true?, string? Of instances, runs or builds.
---@field verify fun(self): true?, string?
---@field merge fun(self, from: mssp.Store): true?, string?
---@field close fun(self)
local Store = core.Store

--- Each row maps the names of columns to values; NULL is nil.
---@class mssp.Rows
---@field [integer] table<string, number|string>
---@field columns string[]

--- Returns the values, their names if they have any, and their number.
local function parameters_of(...)
    local values, names = table.pack(...), {}
    if values.n ~= 1 or type(values[1]) ~= "table" then
        return values, names, values.n
    end
    local given = values[1]
    values = table.move(given, 1, #given, 1, {})
    for key, value in pairs(given) do
        if type(key) == "string" then
            values[#values + 1] = value
            names[#values] = key
        end
    end
    return values, names, #values
end

local function run_sql(store, sql, may_write, ...)
    local values, names, count = parameters_of(...)
    local rows = { columns = {} }
    local finished, message = core.query(store, sql, values, names, count, may_write,
        function(cells, is_heading)
            if is_heading then
                rows = { columns = require("mssp.text").distinct(cells) }
                return
            end
            local row = {}
            for i, column in ipairs(rows.columns) do
                row[column] = cells[i]
            end
            rows[#rows + 1] = row
        end)
    return finished and rows, message
end

--- Runs SQL that only reads, and returns the rows of its last SELECT.
---@param sql string
---@param ... any A value for each "?", or one table that also has one for each ":name".
---@return mssp.Rows?
---@return string? message
function Store:query(sql, ...)
    return run_sql(self, sql, false, ...)
end

--- The same for SQL that may write.
---@param sql string
---@param ... any
---@return mssp.Rows?
---@return string? message
function Store:execute(sql, ...)
    return run_sql(self, sql, true, ...)
end

---@class mssp.StoredInstance
---@field instance string Its hash.
---@field name string?
---@field agents integer
---@field states integer
---@field results integer
---@field reward string? Nil if it counts steps.
---@field resolution number?
---@field tick number
---@field question mssp.QuestionKind
---@field arrivals integer
---@field question_number number?
---@field avoided integer How many states.

--- The instances that a reference fits, or all, each under its newest name.
---@param reference? string
---@return mssp.StoredInstance[]?
---@return string? message
function Store:find(reference)
    arguments.object(self, "mssp.Store")
    return self:query([[
        SELECT instance, name, parameters, agents, states, choices, transitions, model,
            reward, resolution, tick, question, question_number, avoided, arrivals,
            max(created) AS created, (SELECT count(*) FROM runs JOIN sources AS s ON s.key = source
                WHERE s.instance = sources.instance) AS results
        FROM sources JOIN instances ON instances.hash = instance JOIN models ON models.hash = model
        WHERE CASE WHEN EXISTS (SELECT 1 FROM sources WHERE name = :it) THEN name = :it
            ELSE :it = '' OR length(:it) >= 6
                AND 1 IN (instr(instance, lower(:it)), instr(model, lower(:it))) END
        GROUP BY instance ORDER BY name, agents, instance]], { it = reference or "" })
end

--- Stores an instance without solving it.
---@param instance mssp.Instance
---@param description? {name: string?, parameters: table?}
---@return true?
---@return string? message
function Store:put(instance, description)
    description = arguments.check(description, { "name", "parameters" })
    return core.put(self, instance, description.name,
        require("mssp.options").parameters(description.parameters))
end

--- A stored result with its strategy, and its instance.
---@param run string Its key, or six or more leading digits of it.
---@return mssp.Result?
---@return mssp.Instance|string instance_or_message
function Store:result(run)
    local raw <close>, instance = core.load_result(self, run)
    if not raw then
        return nil, instance
    end
    local key = core.last_run(self)
    local rows, message = self:query("SELECT solver FROM runs WHERE key = ?", key)
    if not (rows and rows[1]) then
        return nil, message or ("%s: the run was removed meanwhile"):format(self:path())
    end
    local result = require("mssp.solve").result_of(raw, rows[1].solver, instance)
    result.cached, result.run = true, key
    return result, instance
end

return Store
