--- What the subcommands of `generate` share: their flags, and writing what they made.
local common = require "mssp.cli.common"
local mssp = require "mssp"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

local generator = {}

---@param parser table
---@param flag string
---@param name string
---@param help string
---@return table option
function generator.add_number(parser, flag, name, help)
    return parser:option(flag, help):argname(name):convert(common.number(flag))
end

---@param parser table
function generator.add_model_flags(parser)
    parser:option("--output", "Write STEM.tra, STEM.lab and STEM.sta, or one .drn file.")
        :argname("STEM"):count(1)
    parser:flag("--decimals", "Round fractions to decimals, which PRISM needs without -exact.")
end

---@param parser table
function generator.add_formula_flags(parser)
    parser:flag("--planted", "Make the formula true; otherwise it may be either.")
    generator.add_number(parser, "--seed", "N",
        "The same seed gives the same formula (default: 1).")
    parser:option("--output", "The file to write."):argname("FILE"):count(1)
end

local function save(args, model)
    local instance <close> = common.need(mssp.instance(model))
    local extension = text.extension(args.output)
    local output = args.output .. ((extension == "tra" or extension == "drn") and "" or ".tra")
    common.need(model:save(output, { decimals = args.decimals }))
    local answer = summary.add_instance({ output = output }, instance)
    if args.decimals then
        -- Rounding may have made it another instance.
        local written <close> = common.need(mssp.load(answer.output))
        local rounded <close> = common.need(mssp.instance(written))
        if rounded:hash() ~= answer.instance then
            answer.instance = rounded:hash()
            table.insert(answer.notes, "Probabilities were rounded, so exact values and bounds "
                .. "hold only approximately for these files.")
        end
    end
    return answer, { "Wrote " .. summary.heading(answer.output, answer):sub(1, -2) }
end

--- Writes the model that `make(parameters)` returns, and gives what a command's `run` does.
---@param args table
---@param make fun(parameters: table?): mssp.Model?, string?
---@param parameters? table
---@return table, fun(): string
function generator.write_model(args, make, parameters)
    local answer, lines = save(args, (common.need(common.checked(make, parameters))))
    return answer, function()
        return summary.finish(lines, answer.notes)
    end
end

--- The same for the gadget that `make(formula, options)` builds from the file `args.formula`.
---@param args table
---@param solver string The one that decides it.
---@param make fun(formula: mssp.Formula, options: table?): mssp.Model?, string
---@param options? table
---@return table, fun(): string
function generator.write_gadget(args, solver, make, options)
    local formula <close> = common.need(mssp.load_formula(args.formula))
    local model, bound = make(formula, options)
    common.need(model, ("%s: %s"):format(args.formula, bound))
    local answer, lines = save(args, model)
    answer.bound = bound
    return answer, function()
        lines[#lines + 1] = "The formula is true just if the optimum is at most B = " .. bound
        lines[#lines + 1] = ("To decide it, solve with --solver %s --exact --bound B")
            :format(solver)
        return summary.finish(lines, answer.notes)
    end
end

--- The same for a random formula.
---@param args table
---@param gadget string The words after `mssp generate` that take this formula.
---@param make fun(recipe: table): mssp.Formula?, string?
---@param recipe table
---@return table, fun(): string
function generator.write_formula(args, gadget, make, recipe)
    recipe.planted, recipe.seed = args.planted, args.seed
    local formula <close> = common.need(common.checked(make, recipe))
    common.need(formula:save(args.output))
    local answer = { output = args.output, variables = formula:variables(),
        clauses = #formula:clauses() }
    return answer, function()
        return ("Wrote %s: %s, %s; for `mssp generate %s`"):format(args.output,
            text.count(answer.variables, "variable"), text.count(answer.clauses, "clause"), gadget)
    end
end

return generator
