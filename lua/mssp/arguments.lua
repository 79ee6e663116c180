--- Checks on the tables that the API's functions take.
local arguments = {}

--- Raises unless `given` is nil or a table whose keys are all among `known`.
---@param given table?
---@param known string[]
---@return table
function arguments.check(given, known)
    if given ~= nil and type(given) ~= "table" then
        error("expected a table of options, not " .. type(given), 0)
    end
    local allowed = {}
    for _, key in ipairs(known) do
        allowed[key] = true
    end
    for key in pairs(given or {}) do
        if not allowed[key] then
            error(("unknown key '%s'; the keys are %s"):format(key, table.concat(known, ", ")), 0)
        end
    end
    return given or {}
end

return arguments
