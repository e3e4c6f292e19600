<?php

declare(strict_types=1);

namespace Wide\Tests\Laravel;

use Illuminate\Bus\Queueable;
use Illuminate\Contracts\Queue\ShouldQueue;
use Illuminate\Support\Facades\Log;
use RuntimeException;

final class SendReceipt implements ShouldQueue
{
    use Queueable;

    public function __construct(private readonly string $order)
    {
    }

    public function handle(): void
    {
        Log::wideEvent("orders.$this->order", true);
        match ($this->order) {
            'broken' => throw new RuntimeException('no mail server'),
            'endless' => sleep(10),
            default => null,
        };
    }
}
