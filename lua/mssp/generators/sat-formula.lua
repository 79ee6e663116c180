local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local sat_formula = { summary = "A random formula for sat, as DIMACS." }

function sat_formula.configure(parser)
    generator.add_number(parser, "--variables", "V", "Only a multiple of 3 can be satisfiable.")
        :count(1)
    generator.add_formula_flags(parser)
end

function sat_formula.run(args)
    return generator.write_formula(args, "sat", mssp.generate.sat_formula,
        { variables = args.variables })
end

return sat_formula
