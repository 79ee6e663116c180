--- Having a checker build a model, with the store as a cache. Whatever is wrong with the store costs
--- only the time of building.
local core = require "mssp.core"

local builds = {}

---@class mssp.BuildRequest
---@field path string
---@field labels? string
---@field constants? string
---@field checker? string
---@field exact? boolean
---@field progress? fun(seconds: number)

--- Among the workers of a sweep: a file to lock, and the messages of this worker's failed builds.
---@type {locks: userdata?, failures: table<string, string>}?
local shared

local function call(action, request)
    return action(request.path, request.labels, request.constants, request.checker, request.exact,
        request.progress)
end

--- Until the value is closed, processes that are forked from this one take turns at building the
--- same model, so that all but the first find it in the store.
---@return table
function builds.share()
    local before = shared
    shared = { locks = core.temporary_file(true), failures = {} }
    return setmetatable({}, { __close = function()
        local _ <close> = shared.locks
        shared = before
    end })
end

local function take_turn(key)
    local locks, number = shared and shared.locks, tonumber(key:sub(1, 7), 16)
    return locks and locks:set_lock(number, true) and setmetatable({}, { __close = function()
        locks:set_lock(number, false)
    end })
end

--- Migrating a store locks mssp 1.0 out of it, which reading a model should not do.
local function is_current(store)
    local rows = store:query("SELECT 1 FROM main.sqlite_master WHERE name = 'builds'")
    return rows and rows[1]
end

--- The checker may have failed at a reward for a passing reason, such as a lack of memory.
local function has_all_rewards(model)
    for reward = 1, #model:rewards() do
        if not pcall(model.state_reward, model, 0, reward) then
            return false
        end
    end
    return true
end

local function keep(store, key, path, model, may_create)
    if type(store) == "string" then
        local opened <close> = core.open_store(store, not may_create)
        return opened and keep(opened, key, path, model, may_create)
    end
    return (may_create or is_current(store)) and core.put_build(store, key, path, model)
end

local function build(request, key)
    local failures = shared and shared.failures or {}
    if failures[key] then
        return nil, failures[key]
    end
    local model, message = call(core.load_through_checker, request)
    failures[key] = message
    return model, message
end

local function find(store, key)
    if type(store) ~= "string" then
        return core.find_build(store, key)
    end
    local opened <close> = core.open_store(store, true)
    if opened then
        return core.find_build(opened, key)
    end
end

---@param request mssp.BuildRequest
---@param store mssp.Store|string|false
---@param may_create boolean Whether the store may be created or migrated for the model's sake.
---@return mssp.Model?
---@return string? message
function builds.model(request, store, may_create)
    local key = store and call(core.build_key, request)
    if not key then
        return call(core.load_through_checker, request)
    end
    local _ <close> = take_turn(key)
    local found, trouble = find(store, key)
    if found then
        return found
    end
    local model, message = build(request, key)
    if not model then
        return nil, message
    end
    -- A store that cannot be read is not written either, so that damage does not spread. The key is
    -- another if the source was edited meanwhile.
    if not trouble and has_all_rewards(model) and call(core.build_key, request) == key then
        keep(store, key, request.path, model, may_create)
    end
    return model
end

return builds
