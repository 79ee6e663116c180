--- Grouping and describing a sweep's jobs by the values of their parameters.
local text = require "mssp.text"

local rows_of = {}

--- Stands in a key for a parameter that a job lacks.
local MISSING = "-"

---@param value number|string|nil
---@return string
function rows_of.spell(value)
    return math.type(value) == "float" and text.number(value, 10) or tostring(value or MISSING)
end

---@param names string[]
---@param wanted string?
---@return boolean
function rows_of.includes(names, wanted)
    for _, name in ipairs(names) do
        if name == wanted then
            return true
        end
    end
    return false
end

--- Numbers come before words.
local function precedes(a, b)
    for i = 1, #a.key do
        local x, y = a.key[i], b.key[i]
        if x ~= y then
            return type(x) == type(y) and x < y or type(x) < type(y)
        end
    end
    return false
end

--- Lists of the rows that agree on some parameters, in ascending order of those values, which are
--- each list's `key`.
---@param rows mssp.JobRow[]
---@param by string[]|fun(row: mssp.JobRow): (number|string)[] The names, or what gives the key.
---@return {[integer]: mssp.JobRow, key: (number|string)[]}[]
function rows_of.grouped(rows, by)
    local groups, tree = {}, {}
    for _, row in ipairs(rows) do
        local key, branch = type(by) == "function" and by(row) or {}, tree
        for i, name in ipairs(type(by) == "table" and by or {}) do
            key[i] = row.at[name] or MISSING
        end
        for _, value in ipairs(key) do
            branch[value] = branch[value] or {}
            branch = branch[value]
        end
        if not branch.key then
            branch.key, groups[#groups + 1] = key, branch
        end
        branch[#branch + 1] = row
    end
    table.sort(groups, precedes)
    return groups
end

---@param rows mssp.JobRow[]
---@param name string
---@return mssp.JobRow[]
function rows_of.having(rows, name)
    local found = {}
    for _, row in ipairs(rows) do
        found[#found + 1] = row.at[name] and row
    end
    return found
end

--- Whether rows that agree on `name` also agree on `other`.
---@param rows mssp.JobRow[]
---@param name string
---@param other string
---@return boolean
function rows_of.determines(rows, name, other)
    return #rows_of.grouped(rows, { name }) == #rows_of.grouped(rows, { name, other })
end

--- "K=2, p=0.5", or with the solver among the names "autohit init=lp".
---@param row mssp.JobRow
---@param names string[]
---@return string
function rows_of.describe(row, names)
    local parts, solver = {}, nil
    for _, name in ipairs(names) do
        if name == "solver" then
            solver = row.solver
        elseif row.at[name] then
            parts[#parts + 1] = name .. "=" .. rows_of.spell(row.at[name])
        end
    end
    local listed = table.concat(parts, ", ")
    return solver and (parts[1] and solver .. " " .. listed or solver) or listed
end

--- The mean of a column; nil if there is no row, or one has no finite value there.
---@param rows mssp.JobRow[]
---@param column string
---@return number?
function rows_of.mean(rows, column)
    local sum = 0.0
    for _, row in ipairs(rows) do
        sum = sum + (row[column] or math.huge)
    end
    return rows[1] and sum < math.huge and sum / #rows or nil
end

return rows_of
