--- Solver options, as the library's one table describes them.
local arguments = require "mssp.arguments"
local core = require "mssp.core"

local options = {}

---@class mssp.OptionInfo
---@field name string
---@field type "flag"|"integer"|"real"|"word"
---@field default boolean|number|string
---@field min number
---@field max number
---@field words? string[]
---@field help string

---@class mssp.Progress
---@field phase string
---@field seconds number
---@field value number The best so far.
---@field lower_bound number
---@field work number

--- Any option that `mssp.options()` lists, and these.
---@class mssp.Options
---@field progress? fun(progress: mssp.Progress): boolean? Returns true to stop the work.
---@field store? mssp.Store|string|false The cache; by default `mssp.default_store`.
---@field name? string What the store calls the instance.
---@field parameters? table What the store says of the instance, for queries.
---@field tags? string[] For the stored result.
---@field start? mssp.Strategy|mssp.Result What to improve on.
---@field [string] any

---@return mssp.OptionInfo[]
function options.list()
    local list = core.list_options()
    for _, option in ipairs(list) do
        if option.type == "word" then
            local words = {}
            for word in option.words:gmatch("[^|]+") do
                words[#words + 1] = word
            end
            option.words, option.default = words, words[option.default + 1]
        elseif option.type == "flag" then
            option.default = option.default ~= 0
        elseif option.type == "integer" then
            option.default = math.tointeger(option.default)
        end
    end
    return list
end

--- Raises for an unknown key or a bad value.
---@param given mssp.Options?
---@return userdata compiled
---@return function? progress
function options.compile(given)
    arguments.table(given == nil and {} or given, "the options")
    local own = {}
    for key, value in pairs(given or {}) do
        own[key] = value
    end
    local progress = own.progress
    if progress ~= nil and type(progress) ~= "function" then
        error("progress must be a function, not " .. type(progress), 0)
    elseif own.name ~= nil and type(own.name) ~= "string" then
        error("name must be a string, not " .. type(own.name), 0)
    end
    for _, tag in ipairs(arguments.list(own.tags or {}, "tags")) do
        if type(tag) ~= "string" then
            error("a tag must be a string, not " .. type(tag), 0)
        end
    end
    local start = type(own.start) == "table" and own.start.strategy or own.start
    if start ~= nil then
        arguments.object(start, "mssp.Strategy")
    end
    for _, key in ipairs { "progress", "store", "name", "parameters", "tags", "start" } do
        own[key] = nil
    end
    return core.options(own, start), progress
end

--- The names of the given options that another solver would heed, but that the chosen one ignores.
---@param given mssp.Options
---@return string[]
function options.ignored(given)
    local function keyed_by(solver)
        local compiled <close> = options.compile { solver = solver }
        return compiled:key()
    end
    local list, ignored, own, any = options.list(), {}, keyed_by(given.solver), ""
    for _, option in ipairs(list) do
        for _, solver in ipairs(option.name == "solver" and option.words or {}) do
            any = any .. keyed_by(solver)
        end
    end
    for _, option in ipairs(list) do
        local member = ('"%s":'):format(option.name)
        if given[option.name] and any:find(member, 1, true) and not own:find(member, 1, true) then
            ignored[#ignored + 1] = option.name
        end
    end
    return ignored
end

--- Parameters as the store takes them.
---@param parameters table?
---@return string?
function options.parameters(parameters)
    return parameters and require("mssp.json").encode(arguments.table(parameters, "parameters"))
end

--- What a call still gets once the time has run out, so that a small one succeeds.
local LEAST_SECONDS = 0.05

--- One time limit for several calls. Each call of the result gives the limits that are left.
---@param limits {time_limit: number?, memory_limit: integer?}
---@return fun(): mssp.Limits
function options.share_limits(limits)
    local began = core.now()
    local seconds = tonumber(limits.time_limit or 0) or 0
    return function()
        return { memory_limit = limits.memory_limit,
            time_limit = seconds > 0 and math.max(seconds - (core.now() - began), LEAST_SECONDS)
                or limits.time_limit }
    end
end

return options
