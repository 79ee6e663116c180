--- Words on a command line that name a file, or else something in the store.
local common = require "mssp.cli.common"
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

--- The strategy in the file or stored run `word`, and the hash and the question of its instance if
--- they are known.
---@param args table
---@param word string
---@param model mssp.Model
---@return mssp.Strategy, string?, mssp.SavedQuestion?
function saved.strategy(args, word, model)
    local store <close> = word:find("^%x%x%x%x%x%x+$") and saved.store_for(args, word)
    local strategy, detail, asked
    if store then
        strategy, detail, asked = stored_strategy(store, word, model)
    else
        strategy, detail, asked = mssp.load_strategy(word, model)
    end
    if not strategy and needs_checker(args.model) and detail:find("another model") then
        detail = detail .. ". Give the same --const, --checker and --exact as when it was made"
    end
    return common.need(strategy, detail, asked)
end

return saved
