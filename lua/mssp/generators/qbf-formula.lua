local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local qbf_formula = { summary = "A random formula for qbf, as QDIMACS." }

function qbf_formula.configure(parser)
    local add = generator.add_number
    add(parser, "--variables", "V", "At least 3."):count(1)
    add(parser, "--clauses", "C", "At least 1."):count(1)
    add(parser, "--universals", "U", "How many variables are universal (default: V / 4).")
    parser:flag("--exactly-one", "Make clauses for `generate qbf --exactly-one`.")
    generator.add_formula_flags(parser)
end

function qbf_formula.run(args)
    local gadget = args.exactly_one and "qbf --exactly-one" or "qbf"
    return generator.write_formula(args, gadget, mssp.generate.qbf_formula, {
        variables = args.variables, clauses = args.clauses, universals = args.universals,
        exactly_one = args.exactly_one,
    })
end

return qbf_formula
