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

--- Like `assert`, but the message gets no position in the source.
---@generic T
---@param value T?
---@return T, any ...
function arguments.need(value, ...)
    if not value then
        error(..., 0)
    end
    return value, ...
end

--- A shallow copy, which may be changed without harm to the caller's table.
---@param fields table
---@return table
function arguments.copy(fields)
    local same = {}
    for key, value in pairs(fields) do
        same[key] = value
    end
    return same
end

--- The value of a key that must be true, false or absent.
---@param options table
---@param key string
---@return boolean?
function arguments.flag(options, key)
    if options[key] ~= nil and type(options[key]) ~= "boolean" then
        error(("%s must be true or false, not %s"):format(key, type(options[key])), 0)
    end
    return options[key]
end

--- Raises unless `value` is a table.
---@generic T
---@param value T
---@param what string
---@return T
function arguments.table(value, what)
    return type(value) == "table" and value
        or error(("%s must be a table, not %s"):format(what, type(value)), 0)
end

--- Raises unless `value` is a table with the keys 1, 2, ... and no others.
---@generic T
---@param value T
---@param what string
---@return T
function arguments.list(value, what)
    if type(value) ~= "table" then
        error(("%s must be a list, not %s"):format(what, type(value)), 0)
    end
    local length = 0
    for _ in ipairs(value) do
        length = length + 1
    end
    for key in pairs(value) do
        if math.type(key) ~= "integer" or key < 1 or key > length then
            error(("%s must be a list, but has the key %s"):format(what, key), 0)
        end
    end
    return value
end

--- Raises unless `value` is an object of that class, such as "mssp.Model".
---@param value any
---@param class string
function arguments.object(value, class)
    local metatable = type(value) == "userdata" and getmetatable(value)
    if not metatable or metatable.__name ~= class then
        local found = metatable and metatable.__name or type(value)
        error(("expected an %s, not %s"):format(class, found), 0)
    end
end

--- Raises unless the strategy is for this instance's model and number of agents.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
function arguments.check_fit(instance, strategy)
    arguments.object(instance, "mssp.Instance")
    arguments.object(strategy, "mssp.Strategy")
    local model <close> = instance:model()
    local own_model <close> = strategy:model()
    if model:hash() ~= own_model:hash() or instance:agents() ~= strategy:agents() then
        error("the strategy was made for another model or number of agents", 0)
    end
end

return arguments
