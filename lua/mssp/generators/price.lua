local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local price = { summary = "Theorem 7: a price of autonomy that grows with R." }

function price.configure(parser)
    generator.add_number(parser, "--rho", "R", "A whole number from 2."):count(1)
    parser:flag("--halves", "Use only the probabilities 1/2 and 1; R must be a power of 2.")
    generator.add_model_flags(parser)
end

function price.run(args)
    return generator.write_model(args, mssp.generate.price,
        { rho = args.rho, halves = args.halves })
end

return price
