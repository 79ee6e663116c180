--- Words on a command line that name a file, or else something in the store.
local common = require "mssp.cli.common"
local core = require "mssp.core"
local needs_checker = require("mssp.load").needs_checker
local mssp = require "mssp"

local saved = {}

local ENOENT = 2

--- The store to look for `word` in, if there is such a store and no such file.
---@param args table
---@param word string
---@return mssp.Store?
function saved.store_for(args, word)
    local file <close>, _, failure = io.open(word)
    if file or failure ~= ENOENT or word == "-" or word == "" or args.no_store then
        return nil
    end
    return (common.checked(mssp.open_store, args.store or mssp.default_store, { create = false }))
end

local function stored_strategy(store, run, model)
    local result = common.need(store:result(run))
    local own <close> = result.strategy:model()
    if own:hash() ~= model:hash() then
        return nil, ("the run %s was made for another model"):format(run)
    end
    local instance <close> = common.need(store:instance(result.instance))
    local asked = instance:question()
    asked.reward, asked.resolution = (instance:clock() or {}).reward, instance:resolution()
    return result.strategy, result.instance, asked
end

local function store_with_run(args, word)
    return word:find("^%x%x%x%x%x%x+$") and saved.store_for(args, word)
end

--- What is recorded of the instance of the file or stored run `word`, if anything.
---@param args table
---@param word string
---@return mssp.StrategyOrigin?
---@return string? message If the record is damaged, which matters only where it is needed.
function saved.origin(args, word)
    local store <close> = store_with_run(args, word)
    local result = store and store:result(word)
    local instance <close> = result and store:instance(result.instance)
    if instance then
        return { agents = require("mssp.instance").groups(instance) }
    end
    -- Only a regular file is the same as itself. A pipe could not be read again.
    if core.same_file(word, word) then
        return mssp.strategy_origin(word)
    end
end

--- The --checker that repeats a build. A record of plain "prism" stands for the symbolic engine.
---@param built mssp.BuiltWith
---@return string
function saved.checker_of(built)
    return built.checker == "prism" and "prism-symbolic" or built.checker
end

local function how_to_build(args, word)
    local built = (saved.origin(args, word) or {}).built_with
    return not built and "Give the same --const, --checker and --exact as when it was made"
        or ("It was made with %s--checker %s%s, from the source as it was then"):format(
            built.constants ~= "" and ("--const %s "):format(built.constants) or "",
            saved.checker_of(built), built.exact and " --exact" or "")
end

--- The strategy in the file or stored run `word`, and the hash and the question of its instance if
--- they are known.
---@param args table
---@param word string
---@param model mssp.Model
---@return mssp.Strategy, string?, mssp.SavedQuestion?
function saved.strategy(args, word, model)
    local store <close> = store_with_run(args, word)
    local strategy, detail, asked
    if store then
        strategy, detail, asked = stored_strategy(store, word, model)
    else
        strategy, detail, asked = mssp.load_strategy(word, model)
    end
    if not strategy and needs_checker(args.model) and detail:find("another model") then
        detail = detail .. ". " .. how_to_build(args, word)
    end
    return common.need(strategy, detail, asked)
end

return saved
