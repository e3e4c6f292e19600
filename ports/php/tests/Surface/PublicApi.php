<?php

declare(strict_types=1);

namespace Wide\Tests\Surface;

use ReflectionClass;
use ReflectionFunction;
use ReflectionFunctionAbstract;
use ReflectionParameter;
use Reflector;
use Symfony\Component\Config\Definition\ArrayNode;
use Symfony\Component\Config\Definition\NodeInterface;
use Symfony\Component\DependencyInjection\ContainerBuilder;
use Symfony\Component\Finder\Finder;
use Wide\Symfony\WideBundle;

/** Lists, a line each, what is not marked internal. Parameters' names count, since a caller may use them. */
final class PublicApi
{
    public static function lines(): array
    {
        $lines = [];
        foreach (get_defined_functions()['user'] as $name) {
            $function = new ReflectionFunction($name);
            if ($function->getNamespaceName() === 'Wide' && !self::isInternal($function)) {
                $lines[] = $function->name . self::signature($function);
            }
        }
        foreach (Finder::create()->in(__DIR__ . '/../../src')->name('/^[A-Z].*\.php$/') as $file) {
            $class = new ReflectionClass('Wide\\' . strtr(substr($file->getRelativePathname(), 0, -4), '/', '\\'));
            array_push($lines, ...self::isInternal($class) ? [] : self::ofClass($class));
        }

        return $lines;
    }

    /** The keys of the bundle's configuration. */
    public static function symfonyKeys(?NodeInterface $node = null): array
    {
        $node ??= (new WideBundle())->getContainerExtension()->getConfiguration([], new ContainerBuilder())
            ->getConfigTreeBuilder()->buildTree();
        $children = $node instanceof ArrayNode ? array_values($node->getChildren()) : [];

        return array_merge(["symfony {$node->getPath()}"], ...array_map(self::symfonyKeys(...), $children));
    }

    private static function ofClass(ReflectionClass $class): iterable
    {
        $name = $class->name;
        $kind = $class->isInterface() ? 'interface' : ($class->isEnum() ? 'enum' : 'class');
        $kind = $class->isTrait() ? 'trait' : $kind;
        // A new method would break those who implement an interface, so its line names them all.
        $isOpen = $class->isInterface() && !str_contains((string) $class->getDocComment(), 'Only wide implements it');
        $duties = $isOpen ? ' {' . implode(', ', array_column($class->getMethods(), 'name')) . '}' : '';
        yield "$name " . ($class->isFinal() ? 'final ' : '') . $kind . $duties;

        $parent = $class->getParentClass() ?: null;
        $interfaces = array_diff($class->getInterfaceNames(), $parent?->getInterfaceNames() ?? []);
        foreach (array_filter([$parent?->name, ...$interfaces]) as $type) {
            yield "$name is $type";
        }
        $isOffered = static fn (Reflector $member): bool => $member->class === $name && !self::isInternal($member)
            && ($member->isPublic() || ($member->isProtected() && !$class->isFinal()));
        foreach (array_filter($class->getReflectionConstants(), $isOffered) as $constant) {
            yield "$name::$constant->name = " . json_encode($constant->getValue(), JSON_UNESCAPED_SLASHES);
        }
        foreach (array_filter($class->getProperties(), $isOffered) as $property) {
            yield "$name::\$$property->name " . ($property->isReadOnly() ? 'readonly ' : '') . $property->getType();
        }
        foreach (array_filter($class->getMethods(), $isOffered) as $method) {
            if ($method->isUserDefined()) {
                yield $name . ($method->isStatic() ? '::' : '->') . $method->name . self::signature($method);
            }
        }
    }

    private static function signature(ReflectionFunctionAbstract $function): string
    {
        $spell = static fn (ReflectionParameter $parameter): string => $parameter->getType()
            . ($parameter->isVariadic() ? ' ...$' : ' $') . $parameter->name
            . ($parameter->isDefaultValueAvailable()
                ? ' = ' . json_encode($parameter->getDefaultValue(), JSON_UNESCAPED_SLASHES)
                : '');

        return '(' . implode(', ', array_map($spell, $function->getParameters())) . ')'
            . ($function->hasReturnType() ? ": {$function->getReturnType()}" : '');
    }

    private static function isInternal(Reflector $named): bool
    {
        return str_contains((string) $named->getDocComment(), '@internal');
    }
}
